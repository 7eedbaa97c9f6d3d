using Ratebook.Protos.Rates.V1;

namespace Ratebook.Rating.Lifecycle;

/// <summary>Says which rates of an adjusted tariff some scores belong to.</summary>
internal static class ScoredRates
{
    private const string AsFitted = "These scores are of the rates as fitted, before the adjustments.";
    private const string AsRefitted =
        "These scores are of the rates as refitted around the fixed relativities, without any other adjustment.";
    private const string NotRecorded =
        "The tariff does not record which of its adjustments these scores include. Validate it to score its rates.";

    /// <summary>For scores that are being taken of a tariff's present rates. Empty if it has no adjustments.</summary>
    public static string Present(Tariff tariff)
    {
        if (tariff.Adjustments.Count == 0)
        {
            return "";
        }

        var last = $"adjustment {tariff.Adjustments.Count} ({tariff.Adjustments[^1].Summary})";
        return $"These scores are of the adjusted rates, up to and including {last}.";
    }

    /// <summary>Labels the scores inside a tariff whose last adjustment has just been applied.</summary>
    public static void NoteAdjusted(Tariff tariff)
    {
        if (tariff.Adjustments[^1].Fix is not null && tariff.Covers.Count == 0)
        {
            // A refit takes new scores before it repeats the other adjustments.
            tariff.Fit?.Validation?.Rates = AsRefitted;
        }
        else if (tariff.Adjustments.Count == 1)
        {
            tariff.Fit?.Validation?.Rates = AsFitted;
        }
    }

    /// <summary>For the scores inside an adjusted tariff.</summary>
    public static string Stored(Tariff tariff)
    {
        if (tariff.Fit.Validation.Rates is { Length: > 0 } recorded)
        {
            return recorded;
        }

        // Format 1 does not record it. Scores on a holdout are the fit's, but others may be from a later export.
        if (tariff.Spec?.Holdout is null)
        {
            return NotRecorded;
        }

        return tariff.Adjustments.Any(adjustment => adjustment.Fix is not null) ? AsRefitted : AsFitted;
    }
}
