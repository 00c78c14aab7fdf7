format: jb-book
root: index
parts:
  - caption: Start here
    chapters:
      - file: primer
      - file: tables_and_figures
      - file: glossary
  - caption: The paper, rerun
    chapters:
      - file: method
      - file: watch
      - file: setup
      - file: grid_settings
      - file: dtlz
      - file: wfg
      - file: overall
      - file: runtime
      - file: real_world
  - caption: The paper, judged
    chapters:
      - file: replication
      - file: explorer
      - file: readings
      - file: igd
      - file: ablation
  - caption: Beyond the paper
    chapters:
      - file: sensitivity
      - file: plus
      - file: compare
      - file: tutorial
  - caption: Manual
    chapters:
      - file: optimiser
      - file: rerun
      - file: store
      - file: speed
      - file: develop
      - file: api
      - file: changelog
  - caption: Sources
    chapters:
      - file: references
