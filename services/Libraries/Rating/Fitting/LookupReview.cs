using Ratebook.Core;
using Ratebook.Quotation;

namespace Ratebook.Rating.Fitting;

/// <summary>Finds the values of a lookup table that a tariff has no rate for.</summary>
internal static class LookupReview
{
    public const string Code = "lookup-unrated";

    public static IEnumerable<Notice> Warnings(CheckedTariff tariff)
    {
        foreach (var readers in tariff.Readers.GroupBy(reader => tariff.Derivations.Find(reader.Variable.Column)))
        {
            if (readers.Key is not LookupDerivation lookup)
            {
                continue;
            }

            var unrated = lookup
                .Values.Where(value => readers.Any(reader => reader.Read(value, "point").IsRefused))
                .ToList();
            if (unrated.Count > 0)
            {
                yield return new Notice(
                    Code,
                    $"The lookup table of {lookup.Name} gives {Wording.List(unrated.Select(Wording.Quoted))}, for which there "
                        + "is no rate, so quotes for those keys are refused. Give them another value, or group them."
                );
            }
        }
    }
}
