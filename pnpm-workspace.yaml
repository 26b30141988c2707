packages:
  - packages/*
  - apps/*
  - tools

catalog:
  fast-check: 4.11.1
  ml-matrix: ^6.15.1
  vitest: 4.1.12
