using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Tariffs.Versions;

/// <summary>The warning that a change of credibility scheme may leave some recorded experience behind.</summary>
internal static class SchemeWarning
{
    public const string Code = "new-scheme";

    private const string WhatIsCarried =
        "Recorded experience moves to the new scheme, restated against its expected claims. A record that the new data "
        + "may already hold, or that cannot be restated, is not carried over. The audit trail will have the counts.";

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
                + $"credibility scheme starts from the fitted data. {WhatIsCarried}",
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
            $"{version.Title} would change the credibility scheme {string.Join(" and ", places)}. "
                + $"{WhatIsCarried} To publish it, acknowledge {Code}.",
            "acknowledged_warnings",
            Refusal.Precondition
        );
    }
}
