"""Runs each play under plays/ in the real application, and reports each scene as a test."""

import functools
import re
from pathlib import Path

import pytest
from real_window import stage

PLAYS = sorted(Path(__file__).with_name("plays").glob("*.py"))
SCENES = [
    (play, name) for play in PLAYS for name in re.findall(r"def (scene_\w+)", play.read_text())
]


@pytest.fixture(scope="module")
def performed(lacking, tmp_path_factory):
    if reason := stage.why_no_window():
        lacking(reason)
    return functools.cache(lambda play: stage.perform(play, tmp_path_factory.mktemp("play")))


@pytest.mark.parametrize(("play", "scene"), SCENES, ids=[name for _, name in SCENES])
def test_scene(performed, play, scene):
    results, log = performed(play)
    if failure := results.get(scene, f"The scene never ended.\n{log}"):
        pytest.fail(failure, pytrace=False)


@pytest.mark.parametrize("play", PLAYS, ids=lambda play: play.stem)
def test_no_traceback_or_interface_error(performed, play):
    log = performed(play).log
    if re.search(r"Traceback|property not found|unknown operator|Warning:.*(axisrot|AXISROT)", log):
        pytest.fail(log, pytrace=False)
