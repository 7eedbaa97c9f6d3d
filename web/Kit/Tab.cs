namespace Ratebook.Web.Kit;

/// <summary>One view of <see cref="Tabs"/>. Its content exists only while it is open.</summary>
public sealed class Tab : ComponentBase
{
    [CascadingParameter]
    public Tabs Owner { get; set; } = null!;

    [Parameter, EditorRequired]
    public string Title { get; set; } = "";

    [Parameter]
    public RenderFragment? ChildContent { get; set; }

    internal string Key => Title.ToLowerInvariant().Replace(' ', '-');

    protected override void OnParametersSet() => Owner.Add(this);
}
