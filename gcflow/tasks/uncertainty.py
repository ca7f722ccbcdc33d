from gcflow.stages.judging import judge_pending
from gcflow.stages.part import Part
from gcflow.stages.quantifying import Quantified
from gcflow.stages.status import results_of
from gcflow.stages.uncertainty import state_uncertainty
from gcflow.stages.work import Work
from gcflow.tasks.base import stage


@stage
def uncertainty(work: Work, quantified: list[tuple[Part, Quantified]]) -> None:
    """Draw up the budgets, have the samples' gates judged, and set each result's status from the verdicts."""
    while quantified:
        part, found = quantified.pop(0)
        work.keep("budgets", state_uncertainty(part, found))
        judge_pending(part)
        results, causes = results_of(work, part, found)
        work.keep("result_versions", results)
        work.keep("causes", causes)
        part.drop_measurements()
