import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from axisrot_addon.geometry import welding
from axisrot_addon.geometry.welding import SpatialHash, connected_components, weld

seeds = pytest.mark.parametrize("seed", range(5))


@seeds
def test_points_that_differ_by_rounding_are_one(seed):
    rng = np.random.default_rng(seed)
    places, rows = rng.uniform(-1, 1, (3000, 3)) * 10.0 ** (seed - 2), rng.integers(3000, size=9000)
    leaders = weld(places[rows] * (1 + rng.uniform(-4e-7, 4e-7, (9000, 3))))
    assert (rows[leaders] == rows).all() and len(set(leaders)) == len(set(rows))


@seeds
def test_places_find_what_is_within_the_tolerance(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-1, 1, (2000, 3))
    places = SpatialHash(points, 1e-5)
    assert (places.find(points + rng.uniform(-1e-5, 1e-5, points.shape)) == range(2000)).all()
    assert (places.find(points + 1e-3) == -1).all()


@seeds
def test_components_agree_with_scipy(seed):
    links = np.random.default_rng(seed).integers(500, size=(350, 2))
    _, expected = csgraph.connected_components(coo_array((np.ones(350), links.T), shape=(500, 500)))
    assert (np.unique(connected_components(500, links), return_inverse=True)[1] == expected).all()


def test_matches_and_near_any_agree_with_a_tree():
    rng = np.random.default_rng(3)
    points = rng.random((3000, 3))
    places = points[:600] + rng.normal(size=(600, 3)) * 10.0 ** rng.uniform(-9, -4, (600, 1))
    gaps, rows = KDTree(points).query(places)
    assert sorted(welding.nearest_matches(points, places, 2e-5)) == sorted(rows[gaps < 2e-5])
    assert set(rows[gaps < 2e-5]) <= set(near := welding.candidates_near(points, places, 2e-5))
    assert len(near) < 700
