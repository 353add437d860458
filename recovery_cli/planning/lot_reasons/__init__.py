"""Why a plan that only sizes lots loses what it does."""
