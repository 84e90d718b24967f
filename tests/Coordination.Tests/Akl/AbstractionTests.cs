using JoinGen.Coordination.Akl;

namespace JoinGen.Coordination.Tests;

/// <summary>A term such as <c>X\S</c> is data until it is called.</summary>
public sealed class AbstractionTests
{
    private static readonly AklProgram Program = AklProgram.Parse("""
        map(_, [], Out) :- -> Out = [].
        map(F, [X|Xs], Out) :- -> F(X, Y), Out = [Y|Ys], map(F, Xs, Ys).
        scaled(By, Out) :- map((X,Y)\(Y is X * By), [1,2,3], Out).
        doubled(Out) :- map((X,Y)\(T : T is X + X, Y = T), [1,2], Out).
        among(X, [X|_]).
        among(X, [_|Rest]) :- among(X, Rest).
        all(Goal, List) :- bagof(Goal, List).
        count(Goal, N) :- numberof(Goal, N).
        letters(List) :- all(X\among(X, [a,b]), List).
        pairs(List) :- call(bagof(X-Y, (among(X, [1,2]), among(Y, [a])), List)).
        three(N) :- count(X\among(X, [a,b,c]), N).
        open(Front\Back, Front, Back).
        """);

    [Theory]
    [InlineData("scaled(10, R)", "[10,20,30]")]
    [InlineData("scaled(_By, R), _By = 2", "[2,4,6]")]
    [InlineData("doubled(R)", "[2,4]")]
    [InlineData("map(inc, [1,2], R)", "[2,3]")]
    [InlineData("letters(R)", "[a,b]")]
    [InlineData("pairs(R)", "[1-a,2-a]")]
    [InlineData("three(R)", "3")]
    [InlineData("open(_X\\f(_X), 1, R)", "f(1)")]
    [InlineData("call((true, (_X : _X = 1), (_X : _X = 2))), _X = 3, R = _X", "3")]
    public void Each_call_has_its_own_variables_and_shares_the_others(string query, string result) =>
        Assert.Equal(result, Program.Solve(query).Single().Values["R"].ToString());

    [Theory]
    [InlineData("call(X\\true, 1, 2)", "with 1 parameters is called with 2")]
    [InlineData("X = 1, call(X\\true, 1)", "different variables with no value")]
    [InlineData("P = (X,P), call(P\\true, 1)", "different variables with no value")]
    public void A_call_that_does_not_fit_is_an_error(string query, string reason) =>
        Assert.Contains(reason, Assert.Throws<AklException>(() => Program.Solve(query).ToList()).Message);
}
