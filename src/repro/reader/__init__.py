"""Read users' files as they are: text, workbooks, tables of numbers and time series.

Terms used throughout: a *stamp* is a timestamp as the file writes it. A *step* is the interval that one value covers.
*Wall-clock time* is local time without an offset from UTC. A *clock change* is the start or end of daylight saving
time. A *register* is a cumulative meter reading. A *layout* is a way to arrange a series in a file.
"""
