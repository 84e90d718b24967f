join([], Back, Back).
join([Item|Front], Back, [Item|Rest]) :- join(Front, Back, Rest).

flip([], []).
flip([Item|Items], Flipped) :- flip(Items, Front), join(Front, [Item], Flipped).

reversal(done) :- numlist(1, 30, Items), forall(between(1, 30000, _), flip(Items, _)).

pick([Item|Rest], Item, Rest).
pick([Other|Items], Item, [Other|Rest]) :- pick(Items, Item, Rest).

place([], _).
place([First|Free], Placed) :- pick([First|Free], Row, Left), apart(Placed, Row, 1), place(Left, [Row|Placed]).

apart([], _, _).
apart([Other|Rest], Row, Distance) :- Other =\= Row + Distance, Other =\= Row - Distance, Next is Distance + 1, apart(Rest, Row, Next).

queens(Result) :- numlist(1, 10, Rows), findall(x, place(Rows, []), All), length(All, Result).
