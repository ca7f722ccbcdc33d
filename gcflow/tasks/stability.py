from gcflow.stages.stability import check_stability
from gcflow.stages.work import Work
from gcflow.tasks.base import stage


@stage
def stability_check(work: Work) -> bool:
    """Judge checks, controls and system checks. True if a failure reaches back beyond this work."""
    if not work.parts:
        return False
    check_stability(work)
    return work.reach_back()
