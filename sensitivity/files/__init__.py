"""What crosses the edge of the program: tables, catalogues, ensembles."""
