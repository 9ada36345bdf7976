"""The rules that say what is amiss with a link that was not proved. The first to speak wins."""

from symfort.checker.rules import (
    broken_pattern,
    does_not_follow,
    false_constant,
    false_frame,
    false_identity,
    false_transform,
    near_earlier_line,
    near_known_result,
    overdetermined,
    wrong_number,
    wrong_unit,
)

_IN_ORDER = (
    false_constant, wrong_number, false_transform, false_frame, false_identity, does_not_follow,
    overdetermined, broken_pattern, near_known_result, near_earlier_line, wrong_unit,
)  # fmt: skip
RULES = {module.RULE.name: module.RULE for module in _IN_ORDER}
