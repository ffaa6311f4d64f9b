# The hooks call the Makefile, so they use the same pinned tools as CI.
repos:
  - repo: local
    hooks:
      - id: lint
        name: make lint
        entry: make lint
        language: system
        pass_filenames: false
        types_or: [python, pyi, javascript, toml]
      - id: docs
        name: make docs
        entry: make docs
        language: system
        pass_filenames: false
        types: [python]
