"""From forces, stroke and room to springs: made to measure, or out of a catalogue."""
