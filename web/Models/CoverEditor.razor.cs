namespace Ratebook.Web.Models;

public partial class CoverEditor
{
    private bool isAdding;
    private string newName = "";
    private string rarerType = "";

    [Parameter, EditorRequired]
    public SpecDraft Draft { get; set; } = null!;

    [Parameter, EditorRequired]
    public CoverDraft Cover { get; set; } = null!;

    /// <summary>The model's own, or else the likeliest.</summary>
    private string TypeColumn =>
        Draft.Unedited.Claims?.Type is { Length: > 0 } named ? named : Draft.TypeColumns().FirstOrDefault()?.Name ?? "";

    private IEnumerable<string> HeldColumns => Draft.ColumnNames.Append(Cover.Held).Where(name => name != "");

    /// <summary>The types that no other cover has.</summary>
    private IEnumerable<(string, string)> FreeTypes =>
        Draft
            .ClaimTypes()
            .Where(type => (Draft.CoverOfType(type.Name) ?? Cover) == Cover)
            .Select(type => (type.Name, $"{type.Name} ({Show.Number(type.Rows, "N0")})"));

    // A profile lists only the commonest values of a column.
    private bool HasRarerTypes =>
        Draft.TypeColumns().Exists(column => column.Name == TypeColumn && column.Distinct > column.Levels.Count);

    protected override void OnParametersSet() => isAdding |= Form.ErrorField == "claims.type";

    private void Add()
    {
        Draft.Unedited.Claims.Type = TypeColumn;
        Address.Keep(("cover", Draft.AddCover(newName, Cover).Name));
        newName = "";
    }

    // Among the holders that column is all the same, or else it is the cover's old premium.
    private void UntickHeld() => Cover.Forget(Cover.Held);

    private void AddRarerType()
    {
        Cover.Types.Add(FormState.Required(rarerType, "A rarer type", "rarer type"));
        rarerType = "";
    }

    private async Task RemoveAsync()
    {
        var consequence =
            Draft.Covers.Count > 1
                ? "Its models go with it, and its claims are left out."
                : "Its models stay, as those of one tariff for all claims and policies.";
        if (await Ask.ConfirmAsync($"Remove {Cover.Title}?", "Remove", consequence))
        {
            Draft.RemoveCover(Cover);
            Address.Keep(("cover", null));
            await Form.NotifyAsync();
        }
    }
}
