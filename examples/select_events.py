"""Copies the events in which a b hadron flies over 1 mm: select_events.py FROM TO"""

import sys

import numpy as np

import ktmerge

with ktmerge.Reader(sys.argv[1]) as reader, ktmerge.Writer(sys.argv[2], reader.run) as writer:
    for record in reader.records():
        particles = record.particles
        code = np.abs(particles.id)
        has_b = (code // 100 % 10 == 5) | (code // 1000 % 10 == 5)
        momentum = np.sqrt(particles.px**2 + particles.py**2 + particles.pz**2)
        flies = has_b & (particles.lifetime * momentum > 1.0 * particles.mass)
        event = np.repeat(np.arange(len(record)), particles.counts)
        writer.write(record[np.unique(event[flies])])
