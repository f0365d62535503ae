"""Read why a command was not accepted."""


def codes(result, outcome="refused"):
    """Return the reason codes of a decision, result or JSON answer, which must have the outcome."""
    if isinstance(result, dict):
        assert result["outcome"] == outcome, result
        return {reason["code"] for reason in result["reasons"]}
    assert result.outcome == outcome, result
    return {reason.code for reason in result.reasons}
