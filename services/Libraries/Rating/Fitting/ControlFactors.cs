using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Takes the control factors out of a rate table. The base risk has their levels, so no price moves.</summary>
internal static class ControlFactors
{
    public static void Hold(Tariff tariff)
    {
        foreach (var rule in tariff.Spec.Factors.Where(rule => rule.IsControl()))
        {
            if (tariff.Factors.FirstOrDefault(factor => factor.Name == rule.Name) is not { } factor)
            {
                continue;
            }

            var field = tariff.Fields.Single(each => each.Name == rule.Name);
            tariff.Fields.Remove(field);
            tariff.Factors.Remove(factor);
            tariff.Fit.Controls.Add(new ControlFactor { Field = field, Factor = factor });

            // Fixed relativities stand as they were given, even where that of the level held is not 1.
            var held = factor.Rates.FirstOrDefault(rate =>
                field.Kind != FieldKind.Numeric && rate.Levels[0] == field.BaseLevel
            );
            if (held is { Frequency: not 1 and var given })
            {
                MoveIntoTheBase(tariff, factor, given);
            }
        }
    }

    public static IEnumerable<Notice> Warnings(Tariff tariff)
    {
        var spec = tariff.Spec;
        var ofPeriod = spec.Factors.Where(rule => rule.IsOfPeriod(spec)).Select(rule => rule.Name);
        if (ofPeriod.Intersect(tariff.Fields.Select(field => field.Name)).FirstOrDefault() is { } rated)
        {
            yield return new Notice(
                "period-as-factor",
                $"{Wording.Quoted(rated)} is the period and also a rating factor, so every quote must give one, and the "
                    + $"next is unknown to the tariff. Hold it at one level with 'factors.{rated}.control', or use 'trend'."
            );
        }

        var controls = tariff.Fit.Controls.Select(control => control.Field.Name).ToList();
        var missed = controls.Intersect(spec.Severity?.Factors ?? []);
        missed = spec.ExtremeFollowsRisk() ? missed : controls;
        if (spec.Tail is not null && missed.FirstOrDefault() is { } name)
        {
            yield return new Notice(
                "control-misses-tail",
                $"The control {Wording.Quoted(name)} holds the moderate claims at one level, but the extreme claims are "
                    + "those of all levels together. For time, use 'trend', which applies before the threshold."
            );
        }
    }

    private static void MoveIntoTheBase(Tariff tariff, RateFactor factor, double relativity)
    {
        tariff.BaseFrequency *= relativity;
        if (tariff.HasBasePremium)
        {
            tariff.BasePremium *= relativity;
            tariff.FittedBasePremium *= relativity;
        }

        foreach (var rate in factor.Rates)
        {
            rate.Frequency /= relativity;
            rate.Selected /= relativity;
            rate.Fitted /= relativity;
        }
    }
}
