"""MkDocs hooks that give the site the layout of the repository, so that links work in both."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
PUBLISHED = ("README.md", "docs/**/*", "examples/**/*", "meshes/*", "notebooks/*", "studies/**/*")
ASSETS = ("scripts/site/*.css", "scripts/site/*.js")
_LINK = re.compile(r"(?<=\]\()[\w./-]+(?=[#)])")


def _is_source(path: Path) -> bool:
    parts = path.relative_to(ROOT).parts
    return path.is_file() and not any(part == "out" or part[0] in "._" for part in parts)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The theme's files, and ours under their paths in the repository."""
    of_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = sorted(path for pattern in PUBLISHED + ASSETS for path in ROOT.glob(pattern))
    ours = [
        File(str(path.relative_to(ROOT)), str(ROOT), config.site_dir, config.use_directory_urls)
        for path in filter(_is_source, paths)
    ]
    return Files(of_theme + ours)


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """A link to a folder leads to its README, as it does on GitHub."""
    folder = (ROOT / page.file.src_uri).parent

    def target(link: re.Match[str]) -> str:
        readme = f"{link[0].rstrip('/')}/README.md"
        return readme if (folder / readme).is_file() else link[0]

    return _LINK.sub(target, markdown)
