using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Tariffs.Versions;

/// <summary>The warning that a change of credibility scheme leaves recorded experience behind.</summary>
internal static class SchemeWarning
{
    public const string Code = "new-scheme";

    /// <summary>For a version that has no date yet: whether its scheme differs from the one published last.</summary>
    public static Warning? BeforePublication(string schemeId, Schedule schedule)
    {
        var last = schedule.Entries.Where(entry => entry.SchemeId.Length > 0).MaxBy(entry => entry.Sequence);
        if (schemeId.Length == 0 || last is null || !Schemes.LeavesAny(last.SchemeId, schemeId))
        {
            return null;
        }

        return new Warning
        {
            Code = Code,
            Message =
                $"The risk classes or their expected claims differ from those of version {last.Number}, so a new "
                + "credibility scheme starts from the fitted data. Experience recorded since that version's fit is "
                + "not carried over.",
        };
    }

    /// <summary>
    /// An approver who acknowledged the warning accepted the change to this version's scheme when it is first
    /// published. That covers neither going back to it later, nor a change from it to a version that follows.
    /// </summary>
    public static List<SchemeChange> NotCoveredByApproval(VersionRow version, List<SchemeChange> changes)
    {
        var accepted = version.State == TariffState.Approved && version.AcknowledgedCodes.Contains(Code);
        return accepted ? changes.FindAll(change => change.To.TariffId != version.Id) : changes;
    }

    public static InputException RefusalToPublish(VersionRow version, IEnumerable<SchemeChange> changes)
    {
        var places = changes.Select(change =>
            $"from version {change.From.Number} to version {change.To.Number} on {change.To.EffectiveDate.ToIso()}"
        );
        return new InputException(
            $"{version.Title} would change the credibility scheme {string.Join(" and ", places)}. Experience "
                + $"recorded in one scheme is not carried over to the next. To publish it, acknowledge {Code}.",
            "acknowledged_warnings",
            Refusal.Precondition
        );
    }
}
