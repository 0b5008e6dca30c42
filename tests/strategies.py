"""Hypothesis strategies that several test files share."""

from hypothesis import strategies as st

from tspd import Instance


@st.composite
def instances(draw, max_customers=7, restricted=True):
    """Small instances at any scale, with coinciding points, slow drones and any restrictions."""
    nodes = draw(st.integers(2, max_customers + 1))
    scale = draw(st.sampled_from([1.0, 1.0, 1.0, 1e-6, 1e9]))
    coordinate = st.integers(0, draw(st.sampled_from([20, 100, 2, 0])))
    points = draw(st.lists(st.tuples(coordinate, coordinate), min_size=nodes, max_size=nodes))
    restrictions = {}
    if restricted:
        marked = st.frozensets(st.integers(0, nodes - 1), max_size=3)
        restrictions = {
            "loops": draw(st.booleans()),
            "endurance": draw(st.sampled_from([None, None, 0.0, 5 * scale, 30 * scale])),
            "truck_only": draw(marked),
            "no_fly": draw(marked),
            "handling_time": draw(st.sampled_from([0.0, 0.0, 2 * scale])),
        }
    return Instance(
        [(x * scale, y * scale) for x, y in points],
        drone_speed=draw(st.sampled_from([2.0, 0.5, 1.0, 3.0])),
        **restrictions,
    )
