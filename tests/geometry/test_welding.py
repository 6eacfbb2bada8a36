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
    originals = rng.uniform(-1, 1, (3000, 3)) * 10.0 ** (seed - 2)
    sources = rng.integers(3000, size=9000)
    rounding = rng.uniform(-4e-7, 4e-7, (9000, 3))
    representatives = weld(originals[sources] * (1 + rounding))
    assert (sources[representatives] == sources).all()
    assert len(set(representatives)) == len(set(sources))


@seeds
def test_a_spatial_hash_finds_what_is_within_the_tolerance(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-1, 1, (2000, 3))
    grid = SpatialHash(points, 1e-5)
    assert (grid.find(points + rng.uniform(-1e-5, 1e-5, points.shape)) == range(2000)).all()
    assert (grid.find(points + 1e-3) == -1).all()


@seeds
def test_components_agree_with_scipy(seed):
    links = np.random.default_rng(seed).integers(500, size=(350, 2))
    _, expected = csgraph.connected_components(coo_array((np.ones(350), links.T), shape=(500, 500)))
    assert (np.unique(connected_components(500, links), return_inverse=True)[1] == expected).all()


def test_matches_and_candidates_agree_with_a_tree():
    rng = np.random.default_rng(3)
    points = rng.random((3000, 3))
    targets = points[:600] + rng.normal(size=(600, 3)) * 10.0 ** rng.uniform(-9, -4, (600, 1))
    distances, rows = KDTree(points).query(targets)
    assert sorted(welding.nearest_matches(points, targets, 2e-5)) == sorted(rows[distances < 2e-5])
    candidates = welding.candidates_near(points, targets, 2e-5)
    assert set(rows[distances < 2e-5]) <= set(candidates)
    assert len(candidates) < 700
