# There are no exhibits of a paper to match.
paper: "Ours: all the methods on one plant"
order: 7
exhibits: {}
