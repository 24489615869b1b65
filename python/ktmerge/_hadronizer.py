"""Strings and decays for the partons of a record."""

import ctypes
import threading

from ._library import BadInput, Handle, address_from, call
from ._record import Record, new_record
from ._run_info import with_card_lines
from ._settings import Command, Path, make_settings

# These belong to the command.
_FOR_FILES = {"output", "histograms", "force", "threads", "processes"}


class Hadronizer:
    """Turns any program's colour-connected partons into hadrons, on one thread.

    Keywords are the settings of `ktmerge hadronize` with _ for -. They override the card. The seed
    and the tune are 1 and none unless they are given.
    """

    def __init__(self, card: Path | None = None, **settings: object) -> None:
        if keys := _FOR_FILES.intersection(settings):
            raise BadInput(f"{min(keys)} has no meaning for a Hadronizer")
        given = make_settings(Command.HADRONIZE, card, settings)
        self._handle = Handle("ktm_hadronizer_alloc", "ktm_hadronizer_free", given)
        self._lock = threading.Lock()
        self._card = ctypes.string_at(address_from("ktm_hadronizer_card", self._handle))

    def apply(self, partons: Record) -> Record:
        """The events with strings and hadrons. Each call goes on with new random numbers."""
        if not isinstance(partons, Record):
            raise BadInput("a Record is hadronized: get one from read_record() or take_record()")
        hadrons = new_record()
        with self._lock:
            if not self._handle.is_open:
                raise BadInput("this Hadronizer has been closed")
            call("ktm_hadronizer_apply", self._handle, partons._handle, hadrons)
        return Record(hadrons, with_card_lines(partons.run, self._card), partons.warnings)

    def close(self) -> None:
        with self._lock:
            self._handle.close()

    def __enter__(self) -> "Hadronizer":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()
