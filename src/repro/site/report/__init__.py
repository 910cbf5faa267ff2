"""What a user reads of a schedule or a backtest: tables, figures, the page and the files."""
