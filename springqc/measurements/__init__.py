"""From the bytes of lot sheets and curve files to readings in N and mm."""
