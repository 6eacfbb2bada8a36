import re

import bpy
import pytest
from sandbox.environments import ROOT

PAGES = [
    page
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
    if "```python" in page.read_text("utf-8")
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_a_pages_examples_run_in_order_in_the_default_scene(page, capsys):
    """A text block straight after an example is what that example prints."""
    bpy.ops.wm.read_homefile()
    names, pattern = {}, r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?"
    for code, printed in re.findall(pattern, page.read_text("utf-8"), re.DOTALL):
        capsys.readouterr()
        exec(compile(code, page.name, "exec"), names)
        assert printed in capsys.readouterr().out
