using System.Numerics;

namespace Ratebook.Actuarial.Regression.Families;

/// <summary>A log-likelihood and its derivatives for a few rows at once. Constants of the data are left out.</summary>
internal interface IFamily
{
    static virtual bool HasZeroPart => false;

    static virtual bool HasDispersion => false;

    static abstract void Evaluate(in Rows rows, ref Derivatives result);
}

/// <summary>The response, η (the log mean), ζ (the logit of ω) and α with ln(1 + α).</summary>
internal struct Rows
{
    public Vector<double> Y;
    public Vector<double> Eta;
    public Vector<double> Zeta;
    public double Alpha;
    public double LogOnePlusAlpha;

    /// <summary>Asks for expected in place of observed information, where R's standard errors use it.</summary>
    public bool Expected;
}

/// <summary>Scores, and informations (minus the second derivatives), by η (E), ζ (Z) and ln α (A).</summary>
internal struct Derivatives
{
    public Vector<double> LogLikelihood;
    public Vector<double> E;
    public Vector<double> Z;
    public Vector<double> A;
    public Vector<double> EE;
    public Vector<double> ZE;
    public Vector<double> ZZ;
    public Vector<double> AE;
    public Vector<double> AZ;
    public Vector<double> AA;
}
