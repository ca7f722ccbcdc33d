"""What a chemist or an auditor asks of the record: summaries, explanations, decisions, proof."""
