site_name: Halfmoon
site_description: Radiation hydrodynamics and MHD of protoplanetary disks
docs_dir: Doc
site_dir: build/manual
use_directory_urls: false  # so that the pages also open as files

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the site loads nothing from elsewhere
  features: [navigation.sections, navigation.footer, search.highlight, content.code.copy]
extra_css: [style/manual.css]
hooks: [Tools/manual/mathml.py]

markdown_extensions:
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on GitHub

nav:
  - Overview: index.md
  - Getting started:
      - Installation: install.md
      - Tutorial: tutorial.md
      - Tutorial, disks that move: tutorial-disks.md
      - Writing a problem: problems.md
      - Coming from PLUTO: coming-from-pluto.md
      - Common troubles: troubleshooting.md
  - Reference:
      - Input files: input.md
      - Hooks: hooks.md
      - Disks and planets: moving-disks.md
      - Radiation settings: radiation.md
      - Dust: dust.md
      - Diffusion and thin cooling: diffusion.md
      - Running and restarting: running.md
      - Outputs: output.md
      - RADMC-3D models: radmc3d.md
      - The command and Python: tools.md
  - Methods:
      - Fluid: fluid.md
      - Orbital advection and balance: disk-method.md
      - Radiation transport: radiation-method.md
      - Quadrants, octants and few groups: radiation-quadrants.md
      - Implicit transport: radiation-implicit.md
      - Straight rays: radiation-rays.md
      - Coupling to moving gas: coupling.md
      - Dust: dust-method.md
  - Results:
      - The irradiated disk: disk.md
      - Dust temperatures: dust-benchmarks.md
      - Radiation benchmarks: benchmarks.md
      - Fluid benchmarks: fluid-benchmarks.md
      - Moving disks: disk-benchmarks.md
      - Moving dust: dust-tests.md
      - Diffusion and a disk wind: diffusion-tests.md
      - Against PLUTO: pluto-comparison.md
      - Performance: performance.md
  - Development:
      - Architecture: architecture.md
      - Programming guide: programming.md
      - Contributing: contributing.md
