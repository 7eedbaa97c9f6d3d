namespace Ratebook.Quoting;

/// <summary>How well a replica holds what the tariffs in force need.</summary>
internal enum Holding
{
    /// <summary>Some quotes would fail.</summary>
    Missing,

    /// <summary>Quotes are priced from what was last known, and say so.</summary>
    Stale,
    Current,
}
