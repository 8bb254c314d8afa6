using System.Collections;
using System.Reflection;

namespace Lmn.Tests;

public sealed class NullTests
{
    private static IEnumerable<(Type Owner, MethodBase Method, ParameterInfo Parameter)> Parameters =>
        from call in Surface.Calls
        from parameter in call.Method.GetParameters()
        where parameter.ParameterType is { IsValueType: false, IsByRef: false }
        select (call.Owner, call.Method, parameter);

    [Fact]
    public void ANullArgumentIsRefusedByName()
    {
        var required = Parameters.Where(item => !Surface.MayBeNull(item.Parameter)).ToList();
        Assert.Contains(required, item => item.Method.Name == $"set_{nameof(NetworkSpec.Graph)}");
        Assert.Contains(required, item => item.Method.IsConstructor && item.Owner == typeof(Panel));
        NoFaults(
            from item in required
            let error = Call(item.Owner, item.Method, item.Parameter, null)
            where (error as ArgumentNullException)?.ParamName != item.Parameter.Name
            select $"{item.Owner.Name}.{item.Method.Name}({item.Parameter.Name}): {error?.Message ?? "accepted"}");
    }

    [Fact]
    public void ANullInAListIsRefusedByName()
    {
        var lists = Parameters.Where(item =>
            item.Parameter.ParameterType is { IsInterface: true, GenericTypeArguments: [.., { IsValueType: false }] } type
            && type.IsAssignableTo(typeof(IEnumerable))).ToList();
        Assert.Contains(lists, item => item.Method.Name == nameof(Panel.Select));
        NoFaults(
            from item in lists
            let error = Call(item.Owner, item.Method, item.Parameter, Surface.Holding(item.Parameter.ParameterType, null))
            where !(error is ArgumentException refusal && refusal.ParamName == item.Parameter.Name)
                && !(error is LmnException && error.Message.Contains("empty", StringComparison.Ordinal))
            select $"{item.Owner.Name}.{item.Method.Name}({item.Parameter.Name}): {error?.Message ?? "accepted"}");
    }

    [Fact]
    public void TheMessageNamesThePropertyAndThePlace()
    {
        Assert.StartsWith("Graph cannot be null.", Assert.Throws<ArgumentNullException>(() => new Fignar { Graph = null! }).Message);
        Assert.StartsWith("Seasons has a null at index 1.", Assert.Throws<ArgumentException>(() => new Fignar { Seasons = [new(7), null!] }).Message);
        Assert.StartsWith("Ar has a null", Assert.Throws<ArgumentException>(() => Examples.Parameters with { Ar = [[null!]] }).Message);
        Assert.Equal(2, Assert.Throws<LmnException>(() => new Panel(["x"], [[1], null!])).Row);
    }

    [Fact]
    public void ANullThatHasAMeaningIsStillTaken()
    {
        Assert.Empty(new PanelOptions { MissingValues = null! }.MissingValues);
        Assert.Equal("", new Graph([new("a", "b", 1, null!)]).Edges[0].Type);
        Assert.Equal("GNAR(1,[0])", new Gnar { Label = null! }.Fit(Examples.Draw()).Name);
        var full = new ModelParameters(Family.Fivar, ["x"]) { D = [0.1], Variance = null!, Covariance = [[2]] };
        Assert.Equal(2, new Model(full).NoiseCovariance()[0, 0], 1e-12);
    }

    private static void NoFaults(IEnumerable<string> faults)
    {
        string all = string.Join('\n', faults);
        Assert.True(all.Length == 0, all);
    }

    /// <summary>What is thrown when one argument has this value, and the rest are valid.</summary>
    private static Exception? Call(Type owner, MethodBase method, ParameterInfo parameter, object? value)
    {
        object?[] arguments = Surface.Arguments(method);
        arguments[parameter.Position] = value;
        object? target = method.IsStatic || method.IsConstructor ? null : Surface.Sample(owner);
        return Record.Exception(() => method is ConstructorInfo create ? create.Invoke(arguments) : method.Invoke(target, arguments))?.InnerException;
    }
}
