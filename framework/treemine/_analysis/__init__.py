"""What an analysis is given and gives back, and the one writer of result folders."""
