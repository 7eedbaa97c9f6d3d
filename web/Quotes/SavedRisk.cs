using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Quotes;

/// <summary>A program may have saved a quote in any spelling that the service reads. The form's link takes only one.</summary>
internal static class SavedRisk
{
    /// <summary>An input with an answer to each of a version's questions. One that it did not answer is empty.</summary>
    /// <param name="input">A saved quote's input, or that of its renewal.</param>
    /// <param name="priced">The saved quote, which tells the covers that it held.</param>
    /// <param name="tariff">The version that the form will ask for.</param>
    public static QuoteInput ForForm(QuoteInput input, Quote priced, DescribeTariffResponse tariff)
    {
        var answered = input.Clone();
        answered.Risk.Clear();
        foreach (var field in tariff.Questions().Select(question => question.Field))
        {
            answered.Risk[field.Name] =
                field.Role == FieldRoles.Cover ? ChoiceOf(field, priced, tariff) : ValueOf(field, input);
        }

        return answered;
    }

    private static string ChoiceOf(RatingField field, Quote priced, DescribeTariffResponse tariff)
    {
        var chosenBy = tariff.Covers.Where(cover => AreSame(cover.Held, field.Name));
        var wasHeld = chosenBy.Any(cover => priced.Covers.Any(part => AreSame(part.Cover, cover.Name)));
        return wasHeld ? RiskAnswer.Yes : RiskAnswer.No;
    }

    private static string ValueOf(RatingField field, QuoteInput input)
    {
        var text = input.Risk.FirstOrDefault(pair => AreSame(pair.Key, field.Name)).Value ?? "";
        var isNumber = field.Kind is FieldKind.Banded or FieldKind.Numeric || field.Option is not null;
        try
        {
            if (field.Kind == FieldKind.Date)
            {
                return Locale.Iso(Cells.ParseDate(text, field.Name));
            }

            var decimalMark = input.Decimal == "" ? null : input.Decimal;
            return isNumber ? Locale.Invariant(Cells.ParseNumber(text, field.Name, decimalMark)) : text;
        }
        catch (InputException)
        {
            return text;
        }
    }

    private static bool AreSame(string name, string other) => Cells.NameKey(name) == Cells.NameKey(other);
}
