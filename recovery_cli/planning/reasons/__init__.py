"""Why a plan is as it is, and what would help. Every claim is checked by scoring, or by planning again."""
