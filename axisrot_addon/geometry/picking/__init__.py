"""What a person means by pointing at a pixel.

`sight` tells what is seen there, `runs` follows an edge to its whole line or rim, and
`features` chooses. Welding and sharpness are worked out on demand, near the pointer.
"""
