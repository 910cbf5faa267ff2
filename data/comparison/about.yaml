# There are no exhibits of a paper to match.
paper: "Ours: all the methods compared"
order: 7
exhibits: {}
