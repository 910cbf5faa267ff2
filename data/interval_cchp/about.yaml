# Our copy of the paper ends before its figures and tables, so there are no exhibits to match.
paper: "Ji et al. (2014): interval programming, reconstructed"
order: 6
exhibits: {}
