"""What each stage does to whole tables, free of Prefect."""
