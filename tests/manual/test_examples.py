"""Every example in the manual runs, gives no warning, and prints what its page says."""

from types import SimpleNamespace

import build
import nbformat
import pytest
from examples import assert_as_the_page_says, run_examples

# The notebook stands for the tutorial, and the recipes have tests of their own.
PAGES = [x for x in build.PAGES if build.examples(x) and x.stem not in ("tutorial", "recipes")]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_a_pages_examples_print_what_it_says(page, tmp_path):
    assert_as_the_page_says(run_examples(build.examples(page), tmp_path), page)


@pytest.mark.slow
def test_the_notebook_is_the_tutorial_and_runs(tmp_path):
    assert build.NOTEBOOK.read_text() == build.notebook_text(), "run python docs/build.py"
    notebook = nbformat.read(build.NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert code == [example.strip() for example in build.examples(build.TUTORIAL)]
    assert_as_the_page_says(run_examples(code, tmp_path), build.TUTORIAL)


@pytest.mark.parametrize("printed", ["[0.53 0.1]", "[0.5 0.12]", "(0.51 0.1)"])
def test_a_wrong_example_is_caught(printed, tmp_path):
    block = SimpleNamespace(said=["[0.51 0.1 ]"], printed=[printed], noise_pp=0)
    with pytest.raises(AssertionError):
        assert_as_the_page_says(SimpleNamespace(blocks=[block], folder=tmp_path), build.TUTORIAL)
