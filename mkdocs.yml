# `make site` builds the manual into out/site. Pages are named by their paths in the repository.
site_name: chlorfem
site_description: Chloride ingress and the service life of reinforced concrete
site_dir: out/site
hooks: [scripts/site/hooks.py]
watch: [README.md, studies]

theme:
  name: material
  font: false  # web fonts would come from another host
  palette: {primary: blue grey, accent: blue}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

plugins:
  - search:
      separator: '[\s\-.,:;=()\[\]"/]+'  # so that words in brackets and parts of keys are found
  - offline

extra:
  generator: false
  polyfills: [scripts/site/iframe-worker.js]  # `offline` would otherwise load one from the web
extra_css: [scripts/site/site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on GitHub

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: README.md
  - Get started:
      - docs/install.md
      - docs/tutorial.md
      - docs/glossary.md
      - docs/troubleshooting.md
  - Describe a structure:
      - docs/geometry.md
      - docs/meshes.md
      - docs/exposure.md
      - docs/weather.md
      - docs/practice.md
  - Predict the service life:
      - docs/uncertainty.md
      - docs/cores.md
      - docs/corrosion.md
      - docs/capacity.md
      - docs/fatigue.md
  - Plan the repairs:
      - docs/planning.md
      - docs/assess.md
  - Look up:
      - docs/commands.md
      - docs/python.md
      - docs/case-file.md
      - docs/outputs.md
      - docs/reference.md
  - Check the method:
      - docs/theory.md
      - docs/error-control.md
      - docs/verification.md
      - docs/performance.md
      - Published studies:
          - studies/marine-slab/README.md
          - studies/harbour-column/risk.md
          - studies/harbour-column/choice.md
          - studies/french-climates/README.md
          - studies/hilo-wall/README.md
          - studies/box-girder/README.md
          - studies/bridge-pier/README.md
          - studies/bridge-girder-fatigue/README.md
      - studies/column-corner/README.md
  - Extend and scale up:
      - docs/simulation.md
      - docs/own-laws.md
      - docs/own-physics.md
      - docs/dolfinx.md
      - docs/cluster.md
      - docs/contributing.md
