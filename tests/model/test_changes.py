"""Values that are set, and the quantities that they determine."""

FILE = 'parameters = [{}]\n[define]\nA = "2*a0"\n[[step]]\nid = "a"\nclaim = "A = 2*a0"'.format(
    ", ".join(f'"a{i}"' for i in range(9))
)
CHAIN = [f"a{i} = 1 + a{i + 1}" for i in range(8)]


def shown(results):
    return {name: value.decimal for _, name, value in results.values}


def test_values_are_put_into_each_other(check):
    assert shown(check(FILE, set=[*CHAIN, "a8 = 1"])) == {"A": "18"}


def test_a_circle_of_values_determines_nothing(check):
    assert shown(check(FILE, set=[*CHAIN, "a8 = a0 - 8"])) == {}


def test_a_number_of_high_degree_is_shown_without_a_search_for_a_simpler_form(prove):
    [(_, left, _)] = prove("2^(1/7) + 3^(1/5) + 5^(1/11) + 7^(1/3) < 1").sides
    assert left.decimal == "5.42031"
