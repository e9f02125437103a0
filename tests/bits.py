def assert_same_bits(first, second):
    """Two ensembles hold the same values, down to the sign of a zero."""
    assert list(first.variables) == list(second.variables)
    for name in first.variables:
        assert first[name].values.tobytes() == second[name].values.tobytes(), name
