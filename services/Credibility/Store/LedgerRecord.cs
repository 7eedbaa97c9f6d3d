using Google.Protobuf.WellKnownTypes;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Credibility.Store;

/// <summary>A row of a scheme's ledger.</summary>
[GenerateSerializer, Immutable, Alias("ledger-record")]
internal sealed record LedgerRecord
{
    [Id(0)]
    public required string SchemeId { get; init; }

    [Id(1)]
    public required string RequestId { get; init; }

    [Id(2)]
    public required string Class { get; init; }

    [Id(3)]
    public string Period { get; init; } = "";

    [Id(4)]
    public double Weight { get; init; }

    [Id(5)]
    public double Claims { get; init; }

    [Id(6)]
    public string Reverses { get; init; } = "";

    [Id(7)]
    public string Note { get; init; } = "";

    [Id(8)]
    public string Author { get; init; } = "";

    [Id(9)]
    public long Revision { get; init; }

    [Id(10)]
    public long CreatedAt { get; init; }

    /// <summary>The id of its reversal, if any. Rows never change, so a join finds it when the row is read.</summary>
    [Id(11)]
    public string ReversedBy { get; init; } = "";

    /// <summary>Whose request id it has, by issuer and subject. Empty if the id is everyone's, as without login.</summary>
    [Id(12)]
    public string Owner { get; init; } = "";

    public bool HasContentOf(LedgerRecord other) =>
        (Class, Period, Weight, Claims, Reverses, Note)
        == (other.Class, other.Period, other.Weight, other.Claims, other.Reverses, other.Note);

    public LedgerEntry ToEntry() =>
        new()
        {
            RequestId = RequestIds.AsSent(RequestId),
            Class = Class,
            Period = Period,
            Weight = Weight,
            Claims = Claims,
            Revision = Revision,
            Reverses = RequestIds.AsSent(Reverses),
            ReversedBy = RequestIds.AsSent(ReversedBy),
            Note = Note,
            Author = Author,
            CreateTime = DateTimeOffset.FromUnixTimeMilliseconds(CreatedAt).ToTimestamp(),
        };
}

internal enum Outcome
{
    Recorded,

    /// <summary>The same request was counted before.</summary>
    Duplicate,

    /// <summary>The request id was used before with other content.</summary>
    IdTaken,
    AlreadyReversed,
}

/// <summary>What became of a record, with the row that the ledger has for it or that stands in its way.</summary>
[GenerateSerializer, Immutable, Alias("receipt")]
internal sealed record Receipt(Outcome Outcome, LedgerRecord Stored);
