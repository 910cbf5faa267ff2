"""One package a paper. Each defines `STUDY`, and `repro.pipeline.study` finds it by that."""
