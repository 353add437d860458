"""Why a plan of runs is as it is. Every claim here is checked by scoring, or by solving again."""
