"""A program rearranged into one dense block for each spectral resource.

Every block is ordered [shared scalars | coupling rows | the resource's own variables]. The first two
groups are the border, which all blocks have in common. A coupling row is a constraint that reaches more
than one resource. A piece is the part of one row that lies in one block.
"""

from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats, Integers
from mcc_offload.solvers.program import SHARED, Kind, Program

LOCAL = -1  # the slot of a row that is not in the border


class LinkTable(NamedTuple):
    """Both directions' links. The peers of a link are consecutive, in links and in block columns."""

    channel: Complexes  # [link, peer, receive, transmit], padded with zeros
    first_peer: Integers
    peer_count: Integers
    receive: Integers
    transmit: Integers
    column: Integers  # of the covariance in x
    block: Integers
    position: Integers  # of the covariance in its block


class Blocks(NamedTuple):
    size: Integers
    shared: int
    border: int
    first_scalar: int
    column_block: Integers  # shared scalars are filed under block 0
    column_position: Integers
    column_link: Integers  # for covariance columns
    is_denominator: Flags
    piece_row: Integers
    piece_block: Integers
    row_slot: Integers  # position in the border, or LOCAL


class TermTable(NamedTuple):
    row: Integers
    kind: Integers
    coefficient: Floats
    target: Integers
    other: Integers
    piece: Integers
    exponent: float
    smoothing: float


class Layout(NamedTuple):
    links: LinkTable
    blocks: Blocks
    terms: TermTable


def arrange(program: Program) -> Layout:
    links, blocks, piece = program.remembered(_structure)
    terms = TermTable(*program.terms, piece, float(program.exponent), float(program.smoothing))
    return Layout(LinkTable(_padded_channels(program), *links), blocks, terms)


def _structure(program: Program) -> tuple[tuple[Integers, ...], Blocks, Integers]:
    """All of a layout but the channels and coefficients."""
    terms, radios = program.terms, program.radios
    counts = [len(radio.resource) for radio in radios]
    link_block = np.concatenate([radio.resource for radio in radios])
    transmit = np.repeat([radio.antennas for radio in radios], counts)
    column_link = np.repeat(np.arange(len(link_block)), transmit**2)
    resource = np.concatenate([link_block[column_link], program.scalar_resource])
    block_count = max(int(resource.max()) + 1, 1)

    term_resource = np.where(terms.kind == int(Kind.CONSTANT), SHARED, resource[terms.target])
    on_link = terms.kind >= int(Kind.RATE)
    term_resource[on_link] = link_block[terms.target[on_link]]
    home = np.full(program.rows, SHARED)
    np.maximum.at(home, terms.row, term_resource)
    term_block = np.where(term_resource == SHARED, np.maximum(home, 0)[terms.row], term_resource)
    # The objective gets a piece in every block, because a proximal term reaches them all.
    term_key = terms.row * block_count + term_block
    pieces = np.flatnonzero(np.bincount(np.concatenate([np.arange(block_count), term_key])))
    term_piece = np.searchsorted(pieces, term_key)
    piece_row, piece_block = np.divmod(pieces, block_count)
    couples = np.bincount(piece_row) > 1
    couples[0] = False

    members = np.bincount(resource - SHARED, minlength=block_count + 1)
    shared = int(members[0])
    border = shared + int(couples.sum())
    position = np.empty_like(resource)
    position[np.argsort(resource, kind="stable")] = np.arange(len(resource))
    position += border * (resource != SHARED) - (np.cumsum(members) - members)[resource - SHARED]

    link_column = np.cumsum(transmit**2) - transmit**2
    first_peer = np.concatenate([radio.first_link + radio.peers[:, 0] for radio in radios])
    links = (
        first_peer,
        np.bincount(first_peer)[first_peer],
        np.repeat([radio.channel.shape[2] for radio in radios], counts),
        transmit,
        link_column,
        link_block,
        position[link_column],
    )
    blocks = Blocks(
        border + members[1:],
        shared,
        border,
        program.first_scalar,
        np.maximum(resource, 0),
        position,
        column_link,
        program.is_denominator,
        piece_row,
        piece_block,
        np.where(couples, shared + np.cumsum(couples) - 1, LOCAL),
    )
    return links, blocks, term_piece


def _padded_channels(program: Program) -> Complexes:
    uplink, downlink = (radio.channel.shape[1:] for radio in program.radios)
    channel = np.zeros((program.link_count, *map(max, uplink, downlink)), complex)
    for radio in program.radios:
        _, peers, receive, transmit = radio.channel.shape
        channel[radio.links, :peers, :receive, :transmit] = radio.channel
    return channel
