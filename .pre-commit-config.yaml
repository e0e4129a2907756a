# The commands of `make lint`, with the pinned tools that it installs in .venv. So run it once first.
# Each looks at the whole project, as it does there.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check .
        language: system
        pass_filenames: false
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --check .
        language: system
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        pass_filenames: false
        types_or: [python, pyi, toml]
      - id: snakefmt
        name: snakefmt
        entry: .venv/bin/snakefmt --check Snakefile workflow/rules
        language: system
        pass_filenames: false
        files: ^(Snakefile|workflow/rules/|pyproject\.toml)
