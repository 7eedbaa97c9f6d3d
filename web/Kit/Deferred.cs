using Microsoft.AspNetCore.Components.Rendering;

namespace Ratebook.Web.Kit;

/// <summary>Renders its content after the components before it have had their parameters, so that they can announce themselves first.</summary>
public sealed class Deferred : ComponentBase
{
    [Parameter]
    public RenderFragment? ChildContent { get; set; }

    protected override void BuildRenderTree(RenderTreeBuilder builder) => builder.AddContent(0, ChildContent);
}
