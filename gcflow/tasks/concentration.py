from gcflow.stages.concentration import quantify_samples
from gcflow.stages.part import Part
from gcflow.stages.quantifying import Quantified
from gcflow.stages.work import Work
from gcflow.tasks.base import stage


@stage
def concentration(work: Work) -> list[tuple[Part, Quantified]]:
    """Quantify each sample with the coefficient in force."""
    if work.parts:
        work.session.say("Computing concentrations and their uncertainties")
    return quantify_samples(work)
