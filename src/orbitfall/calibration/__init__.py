"""From element histories to a correction of NRLMSISE-00."""
