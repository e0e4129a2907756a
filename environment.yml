# conda env create -f environment.yml, from the top of the clone. The pins are those of requirements.txt.
# JupyterLab is left out, since pip would add packages for it that slow every job; see `lock` in the Makefile.
# With ipykernel, any Jupyter can run the notebooks in this environment.
name: mcc-offload
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c requirements.txt
      - -e .[workflow,learning,rl,dev]
      - ipykernel
      - nbclient
