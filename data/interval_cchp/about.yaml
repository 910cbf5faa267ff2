# There are no exhibits of a paper to match.
paper: "Ji et al. (2014): interval programming, reconstructed"
order: 6
exhibits: {}
