"""Published values in a spec, and the verdict on each."""

from centrality_lab.experiment.claims.claim import Claim
from centrality_lab.experiment.claims.parsing import parse_claims
from centrality_lab.experiment.claims.verdicts import DIFFERS, NOT_COMPARABLE, REPRODUCED, judge

__all__ = ["DIFFERS", "NOT_COMPARABLE", "REPRODUCED", "Claim", "judge", "parse_claims"]
