"""What a study is, and how its experiments and its notebook are run, stored and reused."""
