"""The manual as a site: `sphinx-build -W docs build/site`."""

import sys
from pathlib import Path

from numpydoc.xref import DEFAULT_LINKS

sys.path.insert(0, str(Path(__file__).parent / "tools"))

import catalogue

import symctsn

project = "symctsn"
release = version = symctsn.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",  # The site then needs no network.
    "sphinx_copybutton",
    "myst_nb",
    "numpydoc",
    "manual",
]

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_xref_param_type = True
numpydoc_xref_aliases = {word: word for word in DEFAULT_LINKS}  # Those lead to other sites.
numpydoc_xref_aliases |= {name: f"symctsn.{name}" for name in catalogue.NAMES if name[0].isupper()}
numpydoc_xref_ignore = "all"
toc_object_entries_show_parents = "hide"

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
myst_update_mathjax = False  # A result's table has mathematics too.
nb_merge_streams = True
nb_execution_mode = "off"  # They are committed with their outputs, and CI runs them.
smartquotes = False  # Quotes mark Python's strings, and two hyphens an option.

html_theme = "furo"
html_title = f"symctsn {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = html_copy_source = html_show_sourcelink = html_use_index = False
copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True
