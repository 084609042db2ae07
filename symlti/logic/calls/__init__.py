"""The frame of a public call, and the judge that answers its questions."""
