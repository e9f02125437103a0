import pytest

from sensitivity import InputError
from sensitivity.files.yaml_text import parse_yaml, read_yaml_text


def tower(level, levels):
    """Each line holds the one before it, by an alias."""
    return "a0: &a0 [1]\n" + "".join(
        f"a{n + 1}: &a{n + 1} [{level.format(f'*a{n}')}]\n" for n in range(levels)
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: !!python/object/apply:builtins.len [[1]]", "line 1: the tag .*python.* is refused"),
        ("a: 1\nb: !include other.yaml", "line 2: the tag"),
        ("a: " + "[" * 100_000, "nested more than 20"),
        (tower("{0}", 30), "nested more than 20"),
        (tower("{0}, " * 9, 12), "aliases expanded"),
        (f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 200}]", "aliases expanded"),
        ("a: &a [*a]", "no complete &a"),
        ("a: 1\n---\nb: 2", "line 2: not valid YAML"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_not_plain_or_past_a_limit_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_yaml(text, "mine.yaml")


def test_ordinary_yaml_is_read():
    text = "a: &x [1e-3, no]\nb: *x\nc:\n\xa0\xa0d:\xa02024-01-31"
    data, lines = parse_yaml(text, "mine.yaml")
    assert data == {"a": [0.001, "no"], "b": [0.001, "no"], "c": {"d": "2024-01-31"}}
    assert lines["c", "d"] == 4


def test_a_file_past_the_limit(write):
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        read_yaml_text(write("mine.yaml", "#" * 1_000_001))
