using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Models;

/// <summary>The deductibles or the limits of a cover while they are edited. Without amounts there are none.</summary>
public sealed class OptionDraft
{
    public OptionSpec Unedited { get; init; } = new();

    public IReadOnlyList<double> Amounts { get; set; } = [];

    public double? Default { get; set; }

    public string Column { get; set; } = "";

    /// <summary>Whether the claims were recorded after the deductible. Null if that is not stated.</summary>
    public bool? IsNet { get; set; }

    public static OptionDraft Of(OptionSpec? option) =>
        option is null
            ? new()
            : new()
            {
                Unedited = option.Without("options", "default", "column", "net"),
                Amounts = [.. option.Options],
                Default = option.Default.If(option.HasDefault),
                Column = option.Column,
                IsNet = option.Net.If(option.HasNet),
            };

    public OptionSpec? ToMessage()
    {
        if (Amounts.Count == 0)
        {
            return null;
        }

        var option = new OptionSpec(Unedited) { Options = { Amounts }, Column = Column.Trim() };
        Default.IfGiven(amount => option.Default = amount);
        IsNet.IfGiven(isNet => option.Net = isNet);
        return option;
    }
}
