\ A bakery plans its day. Change a number or add a row, and run it again.
Maximize
 profit: 3 bread + 5 cake + 2 rolls
Subject To
 flour: 2 bread + 1 cake + 1.5 rolls <= 100
 oven: 1 bread + 3 cake + 1 rolls <= 90
Bounds
 cake <= 25
\ For whole numbers, add the line "Generals", and below it the names.
End
