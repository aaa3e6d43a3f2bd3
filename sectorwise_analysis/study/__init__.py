"""The paper's experiment: its options, its folder, its findings, figures and report."""
