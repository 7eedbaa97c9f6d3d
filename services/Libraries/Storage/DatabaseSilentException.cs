using System.Data.Common;
using System.Diagnostics.CodeAnalysis;

namespace Ratebook.Storage;

/// <summary>A caller could not wait any longer for the database. It counts as an outage.</summary>
[SuppressMessage("Design", "CA1032", Justification = "It has nothing to say but its kind.")]
[SuppressMessage("Design", "CA1064", Justification = "Callers know it as a transient DbException.")]
internal sealed class DatabaseSilentException() : DbException("The database did not answer in time.")
{
    public override bool IsTransient => true;
}
