namespace Ratebook.Web.Models;

public partial class FactorTable
{
    private static readonly PartColumn[] AllColumns =
    [
        new(ModelPart.Frequency, "Freq.", "frequency"),
        new(ModelPart.Zero, "Zero", "the zero part"),
        new(ModelPart.Severity, "Sev.", "severity"),
        new(ModelPart.Extreme, "Extr.", "the extreme claims"),
        new(ModelPart.Classes, "Class", "the risk classes"),
    ];

    private FactorDraft? open;
    private string? lastKey;
    private string first = "";
    private string second = "";
    private string reused = "";
    private string secondName = "";

    [Parameter, EditorRequired]
    public SpecDraft Draft { get; set; } = null!;

    [Parameter, EditorRequired]
    public CoverDraft Cover { get; set; } = null!;

    private List<PartColumn> Columns => [.. AllColumns.Where(column => Cover.Has(column.Part))];

    private IEnumerable<string> Names => Draft.Factors.Select(factor => factor.Name);

    private IEnumerable<string> PlainColumns =>
        Draft.Factors.Where(factor => factor is { From: "", IsDerived: false }).Select(factor => factor.Name);

    // A factor opens for the field that an error or a link names.
    protected override void OnParametersSet()
    {
        var key = Form.ErrorField ?? Address["field"];
        if (key is not null && key != lastKey)
        {
            open = Draft.Factors.Find(factor => (key + ".").StartsWith(factor.Key(""), StringComparison.Ordinal))
                ?? open;
        }

        lastKey = key;
    }

    // Shutting the fields would throw away any text that cannot be read yet.
    private void Toggle(FactorDraft factor) => Form.Try(() => open = open == factor ? null : factor);

    private Task AddFactorAsync() =>
        Form.ChangeAsync(() =>
        {
            if (Draft.Find(reused) is { } original)
            {
                var rule = original.ToRule();
                rule.Name = secondName.Trim();
                rule.From = original.Name;
                open = Draft.Add(rule, "again.name", after: original);
                secondName = "";
            }
        });

    private void Use(FactorDraft added)
    {
        Cover.Use(added.Name, ModelPart.Frequency);
        open = added;
    }

    private Task RemoveAsync(FactorDraft factor)
    {
        Draft.Remove(factor);
        open = null;
        return Form.NotifyAsync();
    }

    private Task AddInteractionAsync() =>
        Form.ChangeAsync(() =>
        {
            Cover.Use(Draft.ListTerm($"{first}:{second}"), ModelPart.Frequency);
            second = "";
        });

    private sealed record PartColumn(ModelPart Part, string Heading, string Words);
}
