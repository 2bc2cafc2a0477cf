"""The loop-closure equations of a mechanism, which analysis and motion share."""
